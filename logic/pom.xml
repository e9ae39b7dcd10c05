<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.modata</groupId>
    <artifactId>modata-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>modata-logic</artifactId>
  <description>The logic of tables and linear arithmetic, its evaluator and its eager reduction</description>
</project>
