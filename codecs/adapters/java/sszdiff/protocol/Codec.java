package sszdiff.protocol;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.Set;

/** A library under test. */
public interface Codec {
  /** The keys of the greeting, besides the protocol's version. */
  Map<String, Object> hello();

  /** The library's type for a TYPE request. It throws {@link Lacked} if there is none. */
  Subject bind(JsonNode request);

  /** One of the library's types. */
  interface Subject {
    Set<Operation> operations();

    /** Further keys of the TYPE reply. */
    Map<String, Object> notes();

    /** The result, or null if the library has no call for this request. */
    byte[] answer(Operation operation, Case input) throws Exception;

    /** A reproducer's files by name, the program first. A null `expected` is a refusal. */
    Map<String, String> reproducer(Operation operation, Case input, String expected);
  }

  /** The library cannot express a type, for the reason in the message. */
  final class Lacked extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Lacked(String reason) {
      super(reason);
    }
  }
}
