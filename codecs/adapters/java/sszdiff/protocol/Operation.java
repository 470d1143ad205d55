package sszdiff.protocol;

import java.util.Locale;

/** The operations that a Java codec may offer, each with its bit in a case. */
public enum Operation {
  UNMARSHAL(0),
  ROOT(1),
  MARSHAL(2),
  SIZE(3),
  BUILT_ROOT(4),
  DEFAULT_ROOT(5),
  MARSHAL_STREAM(7),
  UNMARSHAL_STREAM(8),
  PROVE(12),
  EDIT(18),
  READ(21),
  TO_JSON(22),
  FROM_JSON(23),
  EQUALS(24),
  PATH_INDEX(25),
  SIZE_BOUNDS(26);

  final int bit;

  Operation(int bit) {
    this.bit = bit;
  }

  /** Its name in the protocol. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static Operation labelled(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
  }
}
