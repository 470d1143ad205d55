package sszdiff.teku;

import static sszdiff.protocol.Operation.BUILT_ROOT;
import static sszdiff.protocol.Operation.DEFAULT_ROOT;
import static sszdiff.protocol.Operation.EDIT;
import static sszdiff.protocol.Operation.EQUALS;
import static sszdiff.protocol.Operation.FROM_JSON;
import static sszdiff.protocol.Operation.MARSHAL;
import static sszdiff.protocol.Operation.MARSHAL_STREAM;
import static sszdiff.protocol.Operation.PATH_INDEX;
import static sszdiff.protocol.Operation.PROVE;
import static sszdiff.protocol.Operation.READ;
import static sszdiff.protocol.Operation.ROOT;
import static sszdiff.protocol.Operation.SIZE;
import static sszdiff.protocol.Operation.SIZE_BOUNDS;
import static sszdiff.protocol.Operation.TO_JSON;
import static sszdiff.protocol.Operation.UNMARSHAL;
import static sszdiff.protocol.Operation.UNMARSHAL_STREAM;

import java.util.EnumMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.tuweni.bytes.Bytes;
import sszdiff.protocol.Case;
import sszdiff.protocol.Operation;
import tech.pegasys.teku.infrastructure.ssz.SszData;
import tech.pegasys.teku.infrastructure.ssz.schema.SszCompositeSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.spec.Spec;

/** How each operation calls Teku, and how a reproducer spells that. */
final class Calls {
  private static final String DECODED = "schema.sszDeserialize(Bytes.wrap(bytes))";
  private static final String BUILT = "Values.build(schema, plain)";

  /** One operation on one schema. */
  interface Call {
    byte[] on(Case input) throws Exception;
  }

  private final SszSchema<?> schema;
  final Map<Operation, Sourced<Call>> offered = new EnumMap<>(Operation.class);

  Calls(SszSchema<?> schema, boolean hasSpecJson) {
    this.schema = schema;
    offer(
        UNMARSHAL,
        it -> Requests.encodedAgain(decoded(it)),
        "Requests.encodedAgain(" + DECODED + ")");
    offer(ROOT, it -> decoded(it).hashTreeRoot().toArray(), DECODED + ".hashTreeRoot().toArray()");
    offer(READ, it -> Values.read(decoded(it)), "Values.read(" + DECODED + ")");
    offer(
        MARSHAL,
        it -> built(it).sszSerialize().toArrayUnsafe(),
        BUILT + ".sszSerialize().toArray()");
    offer(MARSHAL_STREAM, it -> Requests.streamed(built(it)), "Requests.streamed(" + BUILT + ")");
    offer(
        SIZE,
        it -> Values.uint64(schema.getSszSize(built(it).getBackingNode())),
        "Values.uint64(schema.getSszSize(" + BUILT + ".getBackingNode()))");
    offer(
        BUILT_ROOT, it -> built(it).hashTreeRoot().toArray(), BUILT + ".hashTreeRoot().toArray()");
    offer(
        DEFAULT_ROOT,
        it -> schema.getDefault().hashTreeRoot().toArray(),
        "schema.getDefault().hashTreeRoot().toArray()");
    offer(SIZE_BOUNDS, it -> Requests.bounds(schema), "Requests.bounds(schema)");
    offer(
        EQUALS,
        it -> Requests.equality(decoded(it), it.extra()),
        "Requests.equality(" + DECODED + ", extra)");
    if (schema instanceof SszCompositeSchema) {
      offer(
          PROVE,
          it -> Requests.prove(decoded(it), it.extra()),
          "Requests.prove(" + DECODED + ", extra)");
      offer(
          PATH_INDEX,
          it -> Requests.pathIndex(schema, it.extra()),
          "Requests.pathIndex(schema, extra)");
      if (schema.getDefault().isWritableSupported()) {
        offer(
            EDIT,
            it -> Requests.edit(decoded(it), it.extra()),
            "Requests.edit(" + DECODED + ", extra)");
      }
    }
    if (hasSpecJson) {
      offer(
          TO_JSON,
          it -> Requests.toJson(schema, decoded(it)),
          "Requests.toJson(schema, " + DECODED + ")");
      offer(
          FROM_JSON,
          it -> Requests.fromJson(schema, it.extra()),
          "Requests.fromJson(schema, extra)");
    }
  }

  /** For a state or a block, a node reads the slot first and lets its Spec choose the schema. */
  void decodeThrough(Spec spec, String name) {
    Map<String, Function<Bytes, SszData>> decoders =
        Map.of(
            "BeaconState", spec::deserializeBeaconState,
            "BeaconBlock", spec::deserializeBeaconBlock,
            "SignedBeaconBlock", spec::deserializeSignedBeaconBlock);
    Function<Bytes, SszData> decoder = decoders.get(name);
    if (decoder != null) {
      // The schema's own decoder, which goes through an SszReader, is what gossip uses.
      offered.put(UNMARSHAL_STREAM, offered.get(UNMARSHAL));
      offer(
          UNMARSHAL,
          it -> Requests.encodedAgain(decoder.apply(Bytes.wrap(it.bytes()))),
          "Requests.encodedAgain(spec.deserialize" + name + "(Bytes.wrap(bytes)))");
    }
  }

  private void offer(Operation operation, Call call, String source) {
    offered.put(operation, new Sourced<>(call, source));
  }

  private SszData decoded(Case input) {
    return schema.sszDeserialize(Bytes.wrap(input.bytes()));
  }

  private SszData built(Case input) {
    return Values.build(schema, input.plain());
  }
}
