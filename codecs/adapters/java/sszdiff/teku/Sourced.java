package sszdiff.teku;

/** An object, and a Java expression that gives it in a reproducer. */
record Sourced<T>(T value, String source) {}
