#!/bin/sh
# Checks the Java adapter with Checkstyle, and compiles and tests the part that needs no Teku.
# Usage: lint.sh SCRATCH_FOLDER
set -eu
mkdir -p "$1"
scratch=$(cd "$1" && pwd)
cd "$(dirname "$0")"

mvn --quiet --batch-mode org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath -Dmdep.outputFile="$scratch/jars"
jars=$(cat "$scratch/jars")
java -cp "$jars" com.puppycrawl.tools.checkstyle.Main -c checkstyle.xml sszdiff test
javac -proc:none -Xlint:all,-path -Werror -cp "$jars" -d "$scratch/classes" sszdiff/protocol/*.java test/*.java
java -enableassertions -cp "$scratch/classes:$jars" ChildTest
