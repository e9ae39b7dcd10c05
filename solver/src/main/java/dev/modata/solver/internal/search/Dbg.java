package dev.modata.solver.internal.search;
final class Dbg { static final boolean ON = Boolean.getBoolean("dbg"); static final long T=System.nanoTime();
 static void p(String s) { if (ON) System.err.println((System.nanoTime()-T)/1000000+"ms "+s); } }
