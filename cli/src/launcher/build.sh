# shellcheck shell=bash disable=SC2154
# Builds target/launcher for ./modata, which sources this file and sets its variables.
# Maven resolves the libraries, and javac alone compiles: that is quicker after an edit, and leaves
# Maven no unchecked classes to take for up to date.

quick_jvm=(-J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -J-Xshare:auto)
unpacker=$root/cli/src/main/java/dev/modata/cli/internal/Unpacker.java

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
  local jars
  (cd "$root" && mvn --batch-mode --quiet -Dquick -Dmaven.main.skip -Dmaven.resources.skip \
    --projects cli --also-make compile dependency:build-classpath -DincludeScope=runtime \
    -DexcludeGroupIds=dev.modata "-Dmdep.outputFile=$home/classpath.next")
  if cmp -s "$home/classpath.next" "$home/classpath" &&
    ! changed_since "$home/resolved" "$unpacker"; then return; fi

  rm -rf "$home/libraries" "$home/classpath" "$home/classes"
  IFS=: read -r -a jars <<<"$(<"$home/classpath.next")"
  "$java" "${quick_jvm[@]#-J}" "$unpacker" "$home/libraries" "${jars[@]}"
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
  [[ ! -s $home/sources ]] ||
    (cd "$root" && "${bin}javac" "${quick_jvm[@]}" --release 17 -encoding UTF-8 -proc:none -nowarn \
      -XDstringConcat=inline -cp "$home/classes:$home/libraries/*" -d "$home/classes" \
      "@$home/sources")
  {
    printf 'Main-Class: dev.modata.cli.internal.Main\nEnable-Native-Access: ALL-UNNAMED\nAdd-Opens: java.base/java.nio\nClass-Path: \n'
    for jar in "$home"/libraries/*.jar; do printf '  libraries/%s\n' "${jar##*/}"; done
  } >"$home/manifest"
  "${bin}jar" "${quick_jvm[@]}" c0fm "$home/modata.jar.next" "$home/manifest" -C "$home/classes" .
  mv "$home/modata.jar.next" "$home/modata.jar"
}

build() {
  trap 'echo "modata: the build failed. It needs a JDK (17 or later), Maven and write access to $root"; exit 4' EXIT
  mkdir -p "$home"
  lock
  if changed_since "$home/built" "${inputs[@]}"; then
    echo 'modata: building'
    touch "$home/started"
    if changed_since "$home/resolved" "$root/pom.xml" "$root"/*/pom.xml "$unpacker" ||
      [[ ! -e $home/classpath ]]; then
      fetch_libraries
      touch -r "$home/started" "$home/resolved"
    fi
    compile
    archive_classes "$root/cli/src/launcher"
    mv "$home/started" "$home/built"
  fi
  rm -f "$home/lock"
  trap - EXIT
}
