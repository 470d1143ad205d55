package sszdiff.teku;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import sszdiff.protocol.Case;
import sszdiff.protocol.Codec;
import sszdiff.protocol.Operation;

/**
 * A schema with its calls. `specSource` and `schemaSource` make them in a reproducer, and `script`
 * runs that.
 */
record TekuType(
    Calls calls, Map<String, Object> notes, String specSource, String schemaSource, String script)
    implements Codec.Subject {

  @Override
  public Set<Operation> operations() {
    return calls.offered.keySet();
  }

  @Override
  public byte[] answer(Operation operation, Case input) throws Exception {
    return calls.offered.get(operation).value().on(input);
  }

  @Override
  public Map<String, String> reproducer(Operation operation, Case input, String expected) {
    String agrees =
        operation == Operation.TO_JSON
            ? "json(library).equals(json(spec))"
            : "library.equals(spec)";
    String call = calls.offered.get(operation).source();
    Map<String, String> files = new LinkedHashMap<>();
    files.put(
        "Repro.java",
        resource("Repro.java.tmpl").formatted(specSource, schemaSource, call, agrees));
    String used = specSource + call.replace("Requests.", "Requests.Values.");
    for (String helper : List.of("Specs", "Values", "Requests")) {
      if (used.contains(helper + ".")) {
        files.put(helper + ".java", resource(helper + ".java"));
      }
    }
    HexFormat hex = HexFormat.of();
    String answer = expected == null ? "refused" : expected;
    files.put(
        "case.txt",
        String.join(
            "\n",
            hex.formatHex(input.bytes()),
            hex.formatHex(input.plain()),
            hex.formatHex(input.extra()),
            answer,
            ""));
    files.put("run.sh", script);
    return files;
  }

  /** A file that was packed beside the classes. */
  static String resource(String name) {
    try (InputStream stream = TekuType.class.getResourceAsStream(name)) {
      return new String(stream.readAllBytes(), UTF_8);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
