/** Says why there is no answer, by solving variants of the problem. */
package dev.modata.sql.internal.explain;
