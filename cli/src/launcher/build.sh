# shellcheck shell=bash disable=SC2154
# Builds target/launcher for ./modata, which sources this file and sets its variables.
# Maven resolves the libraries, and javac alone compiles: that is quicker after an edit, and leaves
# Maven no unchecked classes to take for up to date.

quick_jvm=(-J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -J-Xshare:auto)

# The lock is a link to its holder's process id, so that a killed build does not block the next.
lock() {
  local holder
  until ln -s "$$" "$home/lock" 2>/dev/null; do
    holder=$(readlink "$home/lock") || { [[ -w $home ]] && continue; } || return 1
    if kill -0 "$holder" 2>/dev/null; then sleep 0.2; else rm -f "$home/lock"; fi
  done
}

# Leaves the jars in libraries/, and this platform's native code unpacked in libraries/native/.
fetch_libraries() {
  local duckdb ortools jar
  case $(uname -sm) in
    'Linux x86_64') duckdb=linux_amd64 ortools=linux-x86-64 ;;
    'Linux aarch64') duckdb=linux_arm64 ortools=linux-aarch64 ;;
    'Darwin arm64') duckdb=macos_arm64 ortools=darwin-aarch64 ;;
    *) echo "modata: DuckDB has no native library for $(uname -sm)" && return 1 ;;
  esac
  (cd "$root" && mvn --batch-mode --quiet -Dquick -Dmaven.main.skip -Dmaven.resources.skip \
    --projects cli --also-make compile dependency:build-classpath -DincludeScope=runtime \
    -DexcludeGroupIds=dev.modata "-Dmdep.outputFile=$home/classpath.next")
  if cmp -s "$home/classpath.next" "$home/classpath" &&
    ! changed_since "$home/resolved" "$root"/cli/src/launcher/{build.sh,Jfr*}; then return; fi

  rm -rf "$home/libraries" "$home/unpacked" "$home/classpath" "$home/classes"
  mkdir -p "$home/libraries/native" "$home/unpacked"
  while IFS= read -r -d : jar; do
    case ${jar##*/} in
      duckdb_jdbc-*)
        # The driver unpacks its library on every run unless its jar has none.
        (cd "$home/unpacked" && "${bin}jar" "${quick_jvm[@]}" xf "$jar" org META-INF/services \
          "libduckdb_java.so_$duckdb")
        mv "$home/unpacked/libduckdb_java.so_$duckdb" "$home/libraries/"
        "${bin}javac" "${quick_jvm[@]}" -cp "$home/unpacked" -d "$home/unpacked" \
          "$root/cli/src/launcher/JfrMemoryMonitor.java"
        "${bin}jar" "${quick_jvm[@]}" c0Mf "$home/libraries/${jar##*/}" -C "$home/unpacked" org \
          -C "$home/unpacked" META-INF
        ;;
      "ortools-$ortools-"*)
        (cd "$home/unpacked" && "${bin}jar" "${quick_jvm[@]}" xf "$jar" "ortools-$ortools")
        mv "$home/unpacked/ortools-$ortools/"* "$home/libraries/native/"
        ;;
      ortools-linux-* | ortools-darwin-* | ortools-win32-*) ;;
      *) cp "$jar" "$home/libraries/" ;;
    esac
  done < <(cat "$home/classpath.next" && echo :)
  rm -rf "$home/unpacked"
  mv "$home/classpath.next" "$home/classpath"
}

# Compiles the first module that changed and all after it. Each has the package of its name.
compile() {
  local module stale=() jar
  for module in "${modules[@]}"; do
    if [[ ${#stale[@]} != 0 || ! -d $home/classes/dev/modata/$module ]] ||
      changed_since "$home/built" "$root/$module/src/main"; then
      stale+=("$module")
    fi
  done
  mkdir -p "$home/classes"
  for module in ${stale[@]+"${stale[@]}"}; do
    rm -rf "$home/classes/dev/modata/$module"
    [[ ! -d $root/$module/src/main/resources ]] ||
      cp -R "$root/$module/src/main/resources/." "$home/classes"
    (cd "$root" && find "$module/src/main/java" -name '*.java')
  done >"$home/sources"
  (cd "$root" && "${bin}javac" "${quick_jvm[@]}" -encoding UTF-8 -proc:none -nowarn \
    -XDstringConcat=inline -cp "$home/classes:$home/libraries/*" -d "$home/classes" \
    "@$home/sources" cli/src/launcher/WarmUp.java)
  {
    printf 'Main-Class: dev.modata.cli.internal.Main\nEnable-Native-Access: ALL-UNNAMED\nClass-Path: \n'
    for jar in "$home"/libraries/*.jar; do printf '  libraries/%s\n' "${jar##*/}"; done
  } >"$home/manifest"
  "${bin}jar" "${quick_jvm[@]}" c0fm "$home/modata.jar.next" "$home/manifest" -C "$home/classes" .
  mv "$home/modata.jar.next" "$home/modata.jar"
}

# Saves the classes that a typical run loads, ready to map. Without them start-up is only slower.
archive_classes() {
  rm -f "$home/modata.jsa"
  "${bin}java" "${jvm[@]}" -XX:TieredStopAtLevel=1 "-XX:ArchiveClassesAtExit=$home/modata.jsa.next" \
    -cp "$home/modata.jar" dev.modata.cli.internal.WarmUp "$home/modata.jar" \
    "$root/cli/src/launcher/warm-up.sql" >"$home/warm-up.log" 2>&1 || true
  [[ ! -e $home/modata.jsa.next ]] || mv -f "$home/modata.jsa.next" "$home/modata.jsa"
}

build() {
  trap 'echo "modata: the build failed. It needs a JDK (17 or later), Maven and write access to $root"; exit 4' EXIT
  mkdir -p "$home"
  lock
  if changed_since "$home/built" "${inputs[@]}"; then
    echo 'modata: building'
    touch "$home/started"
    if changed_since "$home/resolved" "$root/pom.xml" "$root"/*/pom.xml "$root"/cli/src/launcher/{build.sh,Jfr*} ||
      [[ ! -e $home/classpath ]]; then
      fetch_libraries
      touch -r "$home/started" "$home/resolved"
    fi
    compile
    archive_classes
    mv "$home/started" "$home/built"
  fi
  rm -f "$home/lock"
  trap - EXIT
}
