/** The package's version, which a plugin's `requires` is checked against. */
export const VERSION = '0.1.0';
