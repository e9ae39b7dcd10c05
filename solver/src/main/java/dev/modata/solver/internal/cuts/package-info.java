/**
 * The linear relaxation of a search, and its cutting planes. The simplex only proposes multipliers;
 * every bound, fixing and cut comes from adding integer rows in integers.
 */
package dev.modata.solver.internal.cuts;
