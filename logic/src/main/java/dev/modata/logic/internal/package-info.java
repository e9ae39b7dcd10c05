/**
 * Δ in normal form: every table is a filtered product of columnar relations, and every number is a
 * fraction. The public trees, SQL and SMT-LIB are all lowered to it, and the solver starts from it.
 */
package dev.modata.logic.internal;
