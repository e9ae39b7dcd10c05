<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.modata</groupId>
    <artifactId>modata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>modata-ortools</artifactId>
  <description>The hand-off of hard cores to CP-SAT</description>

  <dependencies>
    <dependency>
      <groupId>dev.modata</groupId>
      <artifactId>modata-solver</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.google.ortools</groupId>
      <artifactId>ortools-java</artifactId>
      <version>${ortools.version}</version>
    </dependency>
  </dependencies>
</project>
