/** One neutral model, and the five solvers that it is lowered to. */
package dev.modata.bench.internal.peers;
