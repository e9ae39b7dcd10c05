/**
 * The command line. {@link dev.modata.cli.internal.Arguments} reads it, {@link
 * dev.modata.cli.internal.Supervisor} keeps the work to its limits, and an {@link
 * dev.modata.cli.internal.Output} prints how it ended.
 */
package dev.modata.cli.internal;
