<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.modata</groupId>
    <artifactId>modata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>modata-smtlib</artifactId>
  <description>SMT-LIB in and out</description>

  <dependencies>
    <dependency>
      <groupId>dev.modata</groupId>
      <artifactId>modata-solver</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>tools.aqua</groupId>
      <artifactId>z3-turnkey</artifactId>
      <version>${z3.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.ortools</groupId>
      <artifactId>ortools-java</artifactId>
      <version>${ortools.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
