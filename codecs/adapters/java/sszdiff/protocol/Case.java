package sszdiff.protocol;

/** One input: its encoding, its plain form, and what a request adds. */
public record Case(byte[] bytes, byte[] plain, byte[] extra) {}
