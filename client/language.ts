/** The id of the language, the debugger and the task type. */
export const LANGUAGE = 'st6';
