<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.redshank</groupId>
    <artifactId>redshank-parent</artifactId>
    <version>0.2.4</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>redshank-store</artifactId>
  <name>Redshank keyspace, value types and file formats</name>

  <dependencies>
    <dependency>
      <groupId>dev.redshank</groupId>
      <artifactId>redshank-base</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.ning</groupId>
      <artifactId>compress-lzf</artifactId>
      <version>1.2.1</version>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
    </dependency>
  </dependencies>
</project>
