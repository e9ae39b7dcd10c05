/**
 * Bound queries: typed trees in which every name is resolved, and the language's departures from
 * plain SQL are spelt out. The translation and the answer check both start from these.
 */
package dev.modata.sql.internal.tree;
