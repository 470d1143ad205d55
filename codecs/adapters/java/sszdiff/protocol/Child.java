package sszdiff.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** The child's side of the protocol. */
public final class Child {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int HEADER_SIZE = 8;
  private static final int DONE = 0;
  private static final int UNSUPPORTED = 2;

  /** sszdiff replaces a child that holds much more, and a new one takes seconds to start. */
  private static final long MAX_KEPT_HEAP = 256L << 20;

  private final Codec codec;
  private final Map<Integer, Codec.Subject> subjects = new HashMap<>();

  public Child(Codec codec) {
    this.codec = codec;
  }

  /** Answers frames until the input ends. */
  public void serve(InputStream input, OutputStream output) throws IOException {
    Map<String, Object> hello = new HashMap<>(codec.hello());
    hello.put("protocol", 1);
    send(output, "HELO", JSON.writeValueAsBytes(hello));
    byte[] header = new byte[HEADER_SIZE];
    while (input.readNBytes(header, 0, HEADER_SIZE) == HEADER_SIZE) {
      String tag = new String(header, 0, 4, US_ASCII);
      byte[] reply = reply(tag, input.readNBytes(littleEndian(header).getInt(4)));
      if (Runtime.getRuntime().totalMemory() > MAX_KEPT_HEAP + 2L * reply.length) {
        System.gc();
      }
      send(output, tag, reply);
    }
  }

  private byte[] reply(String tag, byte[] body) throws IOException {
    return switch (tag) {
      case "CASE" -> answers(littleEndian(body));
      case "TYPE" -> JSON.writeValueAsBytes(bind(JSON.readTree(body)));
      case "SHOW" -> JSON.writeValueAsBytes(show(JSON.readTree(body)));
      default -> JSON.writeValueAsBytes(null);
    };
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static void writeSized(OutputStream output, byte[] bytes) throws IOException {
    output.write(littleEndian(new byte[Integer.BYTES]).putInt(bytes.length).array());
    output.write(bytes);
  }

  private static byte[] readSized(ByteBuffer body) {
    byte[] bytes = new byte[body.getInt()];
    body.get(bytes);
    return bytes;
  }

  private static void send(OutputStream output, String tag, byte[] body) throws IOException {
    output.write(tag.getBytes(US_ASCII));
    writeSized(output, body);
    output.flush();
  }

  private Map<String, Object> bind(JsonNode request) {
    try {
      Codec.Subject subject = codec.bind(request);
      subjects.put(request.get("id").asInt(), subject);
      Map<String, Object> reply = new HashMap<>(subject.notes());
      reply.put("operations", subject.operations().stream().map(Operation::label).toList());
      return reply;
    } catch (Codec.Lacked lacked) {
      return Map.of("operations", List.of(), "reason", lacked.getMessage());
    }
  }

  private byte[] answers(ByteBuffer body) throws IOException {
    ByteArrayOutputStream answers = new ByteArrayOutputStream();
    while (body.hasRemaining()) {
      Codec.Subject subject = subjects.get(body.getInt());
      int bits = body.getInt();
      Case input = new Case(readSized(body), readSized(body), readSized(body));
      for (Operation operation : Operation.values()) {
        if ((bits >> operation.bit & 1) == 1) {
          answer(subject, operation, input, answers);
        }
      }
    }
    return answers.toByteArray();
  }

  private static void answer(
      Codec.Subject subject, Operation operation, Case input, OutputStream answers)
      throws IOException {
    int status;
    byte[] payload;
    try {
      byte[] result = subject.answer(operation, input);
      status = result == null ? UNSUPPORTED : DONE;
      payload = result == null ? new byte[0] : result;
    } catch (Throwable thrown) {
      Failure failure = Failure.of(thrown);
      status = failure.status();
      payload = failure.text().getBytes(UTF_8);
    }
    answers.write(status);
    writeSized(answers, payload);
  }

  private Map<String, Object> show(JsonNode request) {
    Case input = new Case(hex(request, "bytes"), hex(request, "plain"), hex(request, "extra"));
    Operation operation = Operation.labelled(request.get("operation").asText());
    Codec.Subject subject = subjects.get(request.get("id").asInt());
    var files = subject.reproducer(operation, input, request.get("expected").textValue());
    return Map.of(
        "files", files.entrySet().stream().map(it -> List.of(it.getKey(), it.getValue())).toList());
  }

  private static byte[] hex(JsonNode request, String key) {
    return HexFormat.of().parseHex(request.get(key).asText());
  }
}
