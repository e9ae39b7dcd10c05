/**
 * The benchmark. {@code Plan} says what to run, {@code Runner} runs it in child processes and
 * appends to {@code Results}, and {@code Summary} and {@code CactusPlot} report on those.
 */
package dev.modata.bench.internal;
