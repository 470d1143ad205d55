package sszdiff.teku;

import java.util.Locale;
import tech.pegasys.teku.infrastructure.unsigned.UInt64;
import tech.pegasys.teku.spec.Spec;
import tech.pegasys.teku.spec.SpecFactory;
import tech.pegasys.teku.spec.SpecMilestone;
import tech.pegasys.teku.spec.config.builder.SpecConfigBuilder;

/** Makes the spec of a chain that is in one fork from its first slot to its last. */
final class Specs {
  private Specs() {}

  static Spec of(String preset, SpecMilestone fork) {
    return SpecFactory.create(
        preset,
        false,
        builder -> {
          for (SpecMilestone other : SpecMilestone.values()) {
            if (other != SpecMilestone.PHASE0) {
              setEpoch(builder, other, other.compareTo(fork) <= 0 ? UInt64.ZERO : UInt64.MAX_VALUE);
            }
          }
        });
  }

  /** By reflection, so that a later Teku's new forks need no change here. */
  private static void setEpoch(SpecConfigBuilder builder, SpecMilestone fork, UInt64 epoch) {
    String setter = fork.name().toLowerCase(Locale.ROOT) + "ForkEpoch";
    try {
      SpecConfigBuilder.class.getMethod(setter, UInt64.class).invoke(builder, epoch);
    } catch (ReflectiveOperationException error) {
      throw new LinkageError("cannot call SpecConfigBuilder." + setter, error);
    }
  }
}
