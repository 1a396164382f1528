import './command-line.test';
import './servers.test';
