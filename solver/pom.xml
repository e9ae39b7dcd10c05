<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.modata</groupId>
    <artifactId>modata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>modata-solver</artifactId>
  <description>Branch-and-cut over indexed tables</description>

  <dependencies>
    <dependency>
      <groupId>dev.modata</groupId>
      <artifactId>modata-logic</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>it.unimi.dsi</groupId>
      <artifactId>fastutil-core</artifactId>
      <version>${fastutil.version}</version>
    </dependency>
  </dependencies>
</project>
