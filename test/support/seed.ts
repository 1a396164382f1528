import fc from 'fast-check';

// Every run checks the same cases, unless SEED asks for others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 6) });
