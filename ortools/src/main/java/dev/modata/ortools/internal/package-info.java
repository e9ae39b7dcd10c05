/**
 * Brings in CP-SAT for a core with little data and hard arithmetic. With this module on the class
 * path, the automatic engine finds {@link dev.modata.ortools.internal.CpSatHandOff} as a service.
 * Only {@code Encoding} and {@code CpSatAttempt} touch OR-Tools, so easy cores never load it.
 */
package dev.modata.ortools.internal;
