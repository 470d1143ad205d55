import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import sszdiff.protocol.Case;
import sszdiff.protocol.Child;
import sszdiff.protocol.Codec;
import sszdiff.protocol.Operation;

/** The child's loop, on a codec whose input says how to answer. Each char stands for a byte. */
final class ChildTest implements Codec, Codec.Subject {
  private static final String BIND = frame("TYPE", "{\"id\": 7, \"name\": \"known\"}");

  @Override
  public Map<String, Object> hello() {
    return Map.of();
  }

  @Override
  public Subject bind(JsonNode request) {
    if (!request.get("name").asText().equals("known")) {
      throw new Lacked("no such type");
    }
    return this;
  }

  @Override
  public Set<Operation> operations() {
    return EnumSet.of(Operation.UNMARSHAL, Operation.BUILT_ROOT);
  }

  @Override
  public Map<String, Object> notes() {
    return Map.of();
  }

  @Override
  public byte[] answer(Operation operation, Case input) {
    return switch (new String(input.bytes(), ISO_8859_1)) {
      case "refuse" -> throw new IllegalArgumentException("bad");
      case "panic" -> new byte[] {input.extra()[0]};
      case "lack" -> null;
      case "misfit" -> throw new NoSuchMethodError();
      default -> operation == Operation.UNMARSHAL ? input.bytes() : input.plain();
    };
  }

  @Override
  public Map<String, String> reproducer(Operation operation, Case input, String expected) {
    return Map.of("run.sh", operation + " " + input.bytes()[0] + " " + expected);
  }

  private static String sized(String text) {
    return (char) text.length() + "\0\0\0" + text;
  }

  private static String frame(String tag, String body) {
    return tag + sized(body);
  }

  private static String served(String frames) throws IOException {
    var output = new ByteArrayOutputStream();
    new Child(new ChildTest()).serve(new ByteArrayInputStream(frames.getBytes(ISO_8859_1)), output);
    return output.toString(ISO_8859_1);
  }

  /** The answers to one case of the operations in the low byte `bits`. */
  private static String answers(int bits, String bytes) throws IOException {
    String body = "\7\0\0\0" + (char) bits + "\0\0\0" + sized(bytes) + sized("plain") + sized("");
    String all = served(BIND + frame("CASE", body));
    return all.substring(all.indexOf("CASE") + 8);
  }

  public static void main(String[] arguments) throws IOException {
    assert served(frame("NEWS", ""))
        .equals(frame("HELO", "{\"protocol\":1}") + frame("NEWS", "null"));
    assert served(BIND).endsWith("{\"operations\":[\"unmarshal\",\"built-root\"]}");
    assert served(frame("TYPE", "{\"id\": 1, \"name\": \"x\"}")).contains("\"no such type\"");
    assert answers(0b10001, "ab").equals("\0" + sized("ab") + "\0" + sized("plain"));
    assert answers(1, "refuse").equals("\1" + sized("IllegalArgumentException: bad"));
    assert answers(1, "lack").equals("\2" + sized(""));
    assert answers(1, "panic").matches("(?s)\3....ChildTest.java:\\d+\nArrayIndexOutOfBounds.*");
    String show =
        "{\"id\":7,\"operation\":\"built-root\","
            + "\"bytes\":\"05\",\"plain\":\"\",\"extra\":\"\",\"expected\":null}";
    assert served(BIND + frame("SHOW", show)).endsWith("[[\"run.sh\",\"BUILT_ROOT 5 null\"]]}");
    try {
      answers(1, "misfit");
      throw new AssertionError("an adapter that does not fit its library gave an answer");
    } catch (NoSuchMethodError expected) {
      System.out.println("The Java child's loop is right.");
    }
  }
}
