package sszdiff.teku;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.tuweni.bytes.Bytes;
import tech.pegasys.teku.infrastructure.json.JsonUtil;
import tech.pegasys.teku.infrastructure.ssz.SszData;
import tech.pegasys.teku.infrastructure.ssz.SszMutableComposite;
import tech.pegasys.teku.infrastructure.ssz.SszMutableData;
import tech.pegasys.teku.infrastructure.ssz.SszMutableList;
import tech.pegasys.teku.infrastructure.ssz.SszMutableRefComposite;
import tech.pegasys.teku.infrastructure.ssz.schema.SszCompositeSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.infrastructure.ssz.tree.GIndexUtil;
import tech.pegasys.teku.infrastructure.ssz.tree.MerkleUtil;
import tech.pegasys.teku.infrastructure.ssz.tree.TreeNode;

/** The operations that take more than one call. A null result says that Teku has no such call. */
@SuppressWarnings({"rawtypes", "unchecked"}) // A schema's type of value is known only at run time.
final class Requests {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Requests() {}

  /** Empty if the encoder refuses the value, since that must not pass for the decoder's refusal. */
  static byte[] encodedAgain(SszData value) {
    try {
      return value.sszSerialize().toArrayUnsafe();
    } catch (RuntimeException thrown) {
      boolean isTekusOwn = !thrown.getClass().getName().startsWith("java.");
      if (isTekusOwn || thrown instanceof IllegalArgumentException) {
        return new byte[0];
      }
      throw thrown;
    }
  }

  static byte[] streamed(SszData value) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    value.sszSerialize(stream);
    return stream.toByteArray();
  }

  static byte[] bounds(SszSchema<?> schema) {
    var bounds = schema.getSszLengthBounds();
    long most = bounds.isUnbounded() ? -1 : bounds.getMaxBytes();
    return Bytes.wrap(
            Bytes.wrap(Values.uint64(bounds.getMinBytes())), Bytes.wrap(Values.uint64(most)))
        .toArray();
  }

  static byte[] toJson(SszSchema schema, SszData value) throws IOException {
    return JsonUtil.serialize(value, schema.getJsonTypeDefinition()).getBytes(UTF_8);
  }

  static byte[] fromJson(SszSchema<?> schema, byte[] request) throws IOException {
    String text = JSON.readTree(request).get("json").asText();
    return encodedAgain(JsonUtil.parse(text, schema.getJsonTypeDefinition()));
  }

  static byte[] equality(SszData value, byte[] request) throws IOException {
    boolean isEqual = value.equals(built(value.getSchema(), JSON.readTree(request)));
    return new byte[] {(byte) (isEqual ? 1 : 0)};
  }

  private static SszData built(SszSchema<?> schema, JsonNode holder) {
    return Values.build(schema, HexFormat.of().parseHex(holder.get("plain").asText()));
  }

  static byte[] prove(SszData value, byte[] request) throws IOException {
    BigInteger index = new BigInteger(JSON.readTree(request).get("indices").get(0).asText());
    if (index.bitLength() > GIndexUtil.MAX_DEPTH) {
      return null;
    }
    TreeNode root = value.getBackingNode();
    List<Bytes> nodes = new ArrayList<>(List.of(root.get(index.longValue()).hashTreeRoot()));
    nodes.addAll(MerkleUtil.constructMerkleProof(root, index.longValue()));
    return Bytes.concatenate(nodes).toArrayUnsafe();
  }

  /**
   * Teku's own code takes generalized indices only of fields and of elements that are not packed.
   */
  static byte[] pathIndex(SszSchema<?> schema, byte[] request) throws IOException {
    JsonNode asked = JSON.readTree(request);
    BigInteger index = BigInteger.ONE;
    SszSchema<?> part = schema;
    for (JsonNode step : asked.get("path")) {
      if (!(part instanceof SszCompositeSchema<?> holder)
          || holder.getElementsPerChunk() > 1
          || !step.canConvertToInt()) {
        return null;
      }
      long within = holder.getChildGeneralizedIndex(step.asInt());
      int depth = GIndexUtil.gIdxGetDepth(within);
      index = index.shiftLeft(depth).or(BigInteger.valueOf(within).clearBit(depth));
      part = holder.getChildSchema(step.asInt());
    }
    return asked.get("length").asBoolean() ? null : index.toString().getBytes(UTF_8);
  }

  /** Edits a mutable copy. Teku hashes such a copy only once its changes are committed. */
  static byte[] edit(SszData decoded, byte[] request) throws IOException {
    List<Bytes> result = new ArrayList<>();
    List<SszData> setAside = new ArrayList<>();
    SszMutableData copy = decoded.createWritableCopy();
    for (JsonNode step : JSON.readTree(request).get("steps")) {
      String name = step.get("op").asText();
      if (name.equals("root") || name.equals("clone")) {
        SszData committed = copy.commitChanges();
        if (name.equals("root")) {
          result.add(committed.hashTreeRoot());
        } else {
          setAside.add(committed);
        }
        copy = committed.createWritableCopy();
      } else if (!change((SszMutableComposite) copy, step)) {
        return null;
      }
    }
    setAside.add(copy.commitChanges());
    setAside.forEach(value -> result.addAll(List.of(value.hashTreeRoot(), value.sszSerialize())));
    return Bytes.concatenate(result).toArrayUnsafe();
  }

  /** False if the step is a `pop`, or leads into a part that Teku keeps immutable. */
  private static boolean change(SszMutableComposite whole, JsonNode step) {
    JsonNode path = step.get("path");
    boolean isSet = step.get("op").asText().equals("set");
    SszMutableComposite holder = whole;
    for (int depth = 0; depth < path.size() - (isSet ? 1 : 0); depth++) {
      int index = path.get(depth).asInt();
      SszData part = holder.get(index);
      boolean isWritable = part instanceof SszMutableData || part.isWritableSupported();
      if (!isWritable || !(holder instanceof SszMutableRefComposite outer)) {
        return false;
      }
      holder = (SszMutableComposite) outer.getByRef(index);
    }
    if (isSet) {
      int index = path.get(path.size() - 1).asInt();
      holder.set(index, built(holder.getSchema().getChildSchema(index), step));
      return true;
    }
    if (step.get("op").asText().equals("append") && holder instanceof SszMutableList list) {
      list.append(built(list.getSchema().getElementSchema(), step));
      return true;
    }
    return false;
  }
}
