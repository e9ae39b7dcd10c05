/**
 * From the public trees to the normal form, and from that to arithmetic. Only the solver's entry
 * calls these.
 */
package dev.modata.logic.internal.reduce;
