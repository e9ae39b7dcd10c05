/**
 * The model under construction, the stores beside it, and what a method of grounding implements
 * ({@code ScanPlan}) and calls back ({@code Terms}).
 */
package dev.modata.solver.internal.ground.state;
