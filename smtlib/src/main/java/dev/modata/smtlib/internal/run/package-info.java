/** Carries out the commands of a script: the assertion stack, checks, and their responses. */
package dev.modata.smtlib.internal.run;
