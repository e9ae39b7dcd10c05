/**
 * Pricing for tables that stay in a database. It chooses the rows to fetch, and proves a bound on
 * every solution that takes any other row.
 */
package dev.modata.solver.internal.source;
