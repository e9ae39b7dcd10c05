@echo off
rem Runs modata. MODATA_JAVA_OPTS adds options for the JVM, such as -Xmx16g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -XX:+UseSerialGC -XX:MaxRAMPercentage=60 -Djfr.unsupported.vm=true -Dsun.misc.unsafe.memory.access=allow "-Dmodata.spark=%~dp0..\lib\spark" %MODATA_JAVA_OPTS% -jar "%~dp0..\lib\modata.jar" %*
exit /b %ERRORLEVEL%
