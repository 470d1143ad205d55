package sszdiff.teku;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Lists the classes on the class path without loading them. */
final class Classes {
  private static final String ENDING = ".class";

  private Classes() {}

  /** The binary names in a package and below it, sorted. */
  static List<String> under(String packageName) {
    String folder = packageName.replace('.', '/') + "/";
    List<String> files = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      try {
        files.addAll(filesIn(Path.of(entry)));
      } catch (IOException error) {
        throw new UncheckedIOException("cannot read " + entry, error);
      }
    }
    return files.stream()
        .filter(file -> file.startsWith(folder) && file.endsWith(ENDING))
        .map(file -> file.substring(0, file.length() - ENDING.length()).replace('/', '.'))
        .sorted()
        .toList();
  }

  private static List<String> filesIn(Path entry) throws IOException {
    if (Files.isDirectory(entry)) {
      try (Stream<Path> paths = Files.walk(entry)) {
        return paths.map(path -> entry.relativize(path).toString()).toList();
      }
    }
    try (ZipFile jar = new ZipFile(entry.toFile())) {
      return jar.stream().map(ZipEntry::getName).toList();
    }
  }
}
