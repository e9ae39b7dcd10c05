# shellcheck shell=bash disable=SC2154
# How the checkout's launcher and the archive's start Java. Each sets $home to a folder that holds
# modata.jar and libraries/.

bin=${JAVA_HOME:+$JAVA_HOME/bin/}
java=${bin}java

# The JVM decodes arguments and file names by the locale, which may be ASCII or not installed.
[[ $OSTYPE == darwin* ]] || export LC_ALL=C.UTF-8

jvm=(-XX:MaxRAMPercentage=60 -XX:-UsePerfData -Xlog:disable)
# The serial collector starts fastest and holds the least; the heap grows only as it is needed.
# Java would not start with these beside another collector, or under a smaller heap.
given="${MODATA_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}"
[[ $given =~ \+Use[[:alnum:]]+GC ]] || jvm+=(-XX:+UseSerialGC)
[[ $given =~ -Xmx1?[0-9]{1,2}[mM] ]] || jvm+=(-Xms128m -Xmn64m)
# Where huge pages are given only on request, the first touch of each small one costs more than
# the solver's work on it.
pages=/sys/kernel/mm/transparent_hugepage/enabled
[[ ! -r $pages || $(<$pages) != *\[madvise\]* ]] || jvm+=(-XX:+UseTransparentHugePages)
# From Java 24 on, the protobuf inside OR-Tools would otherwise set off a warning.
jvm+=(-Dsun.misc.unsafe.memory.access=allow)
# DuckDB's driver registers an event with Java Flight Recorder, which takes as long as all the rest
# of a short run. This tells the recorder that it is unavailable.
jvm+=(-Djfr.unsupported.vm=true)
# The optimising compiler waits for a hundred times its usual counts. So it spends nothing on a run's
# start, and reaches the loops of a long search within seconds.
jvm+=(-XX:Tier4InvocationThreshold=500000 -XX:Tier4MinInvocationThreshold=60000
  -XX:Tier4CompileThreshold=1500000 -XX:Tier4BackEdgeThreshold=4000000)
# A loop over a table's rows leaves the interpreter after 5,000 of them, and not 60,000.
jvm+=(-XX:Tier3BackEdgeThreshold=5000)
# A small code cache is one segment, and so touches fewer huge pages at the start.
jvm+=(-XX:ReservedCodeCacheSize=100m)
# Until then code only counts its calls and loops. A full profile slows a short run by a tenth, and
# makes the solver's loops over arrays no faster.
jvm+=(-XX:+UnlockDiagnosticVMOptions -XX:-C1ProfileBranches -XX:-C1ProfileCalls
  -XX:-C1ProfileVirtualCalls -XX:-C1ProfileInlinedCalls -XX:-C1ProfileCheckcasts)

# Saves the classes that a typical run loads, ready to map. Without them start-up is only slower.
# Takes the folder of warm-up.sql, and then any more jars of modata's own.
archive_classes() {
  local next=$home/modata.jsa.$$
  rm -f "$home/modata.jsa"
  "$java" "${jvm[@]}" "-Djava.library.path=$home/libraries/native" -XX:TieredStopAtLevel=1 \
    "-XX:ArchiveClassesAtExit=$next" -cp "$home/modata.jar" dev.modata.cli.internal.WarmUp \
    "$1/warm-up.sql" "$home/modata.jar" "${@:2}" >"$home/warm-up.log" 2>&1 || true
  [[ ! -e $next ]] || mv -f "$next" "$home/modata.jsa"
}

launch() {
  [[ ! -t 2 || ${TERM:-dumb} == dumb ]] || jvm+=(-Dmodata.terminal=true)
  [[ ! -t 0 || ! -t 1 ]] || jvm+=(-Dmodata.interactive=true)
  [[ -z ${EPOCHREALTIME:-} ]] || jvm+=("-Dmodata.startMicros=${EPOCHREALTIME/[.,]/}")
  [[ ! -e $home/modata.jsa ]] || jvm+=("-XX:SharedArchiveFile=$home/modata.jsa")
  # shellcheck disable=SC2086 # The variable holds several words.
  exec "$java" "${jvm[@]}" "-Djava.library.path=$home/libraries/native" ${MODATA_JAVA_OPTS:-} \
    -jar "$home/modata.jar" "$@"
}
