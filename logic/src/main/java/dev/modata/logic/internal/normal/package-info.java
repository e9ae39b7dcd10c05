/**
 * The facade of this module: the normal form that front ends build and the solver reads, with its
 * evaluator. A table is a union of comprehensions over columnar data.
 */
package dev.modata.logic.internal.normal;
