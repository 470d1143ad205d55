package sszdiff.protocol;

import java.io.IOException;
import java.util.Arrays;

/** What a library has thrown, as an answer's status and payload. */
record Failure(int status, String text) {
  static final int REFUSED = 1;
  static final int PANICKED = 3;
  static final int OUT_OF_MEMORY = 6;

  static Failure of(Throwable thrown) {
    if (thrown instanceof OutOfMemoryError) {
      return new Failure(OUT_OF_MEMORY, String.valueOf(thrown.getMessage()));
    }
    // An adapter that does not fit its library must not pass for a refusal, or be filed as a fault.
    if (thrown instanceof LinkageError error) {
      throw error;
    }
    String message = thrown.getClass().getSimpleName() + ": " + thrown.getMessage();
    return isOnPurpose(thrown)
        ? new Failure(REFUSED, message)
        : new Failure(PANICKED, site(thrown) + "\n" + message);
  }

  /**
   * The runtime's own exceptions, such as for an index out of bounds, show a check that is missing.
   */
  private static boolean isOnPurpose(Throwable thrown) {
    return thrown instanceof IllegalArgumentException
        || thrown instanceof IOException
        || thrown instanceof Exception && !thrown.getClass().getName().startsWith("java.");
  }

  /** The innermost place outside the runtime and its general helpers. */
  private static String site(Throwable thrown) {
    return Arrays.stream(thrown.getStackTrace())
        .filter(it -> !it.getClassName().matches("(java|jdk|com\\.google|org\\.apache)\\..*"))
        .map(it -> it.getFileName() + ":" + it.getLineNumber())
        .findFirst()
        .orElse(thrown.getClass().getSimpleName());
  }
}
