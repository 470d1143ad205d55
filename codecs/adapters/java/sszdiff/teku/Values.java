package sszdiff.teku;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.apache.tuweni.bytes.Bytes;
import org.apache.tuweni.bytes.Bytes32;
import org.apache.tuweni.units.bigints.UInt256;
import tech.pegasys.teku.infrastructure.bytes.Bytes4;
import tech.pegasys.teku.infrastructure.ssz.SszComposite;
import tech.pegasys.teku.infrastructure.ssz.SszData;
import tech.pegasys.teku.infrastructure.ssz.SszList;
import tech.pegasys.teku.infrastructure.ssz.SszPrimitive;
import tech.pegasys.teku.infrastructure.ssz.SszUnion;
import tech.pegasys.teku.infrastructure.ssz.collections.SszBitSet;
import tech.pegasys.teku.infrastructure.ssz.collections.SszByteList;
import tech.pegasys.teku.infrastructure.ssz.collections.SszByteVector;
import tech.pegasys.teku.infrastructure.ssz.schema.SszCollectionSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszContainerSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszPrimitiveSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszUnionSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszVectorSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszBitlistSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszBitvectorSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszByteListSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszByteVectorSchema;
import tech.pegasys.teku.infrastructure.unsigned.UInt64;

/**
 * Builds values with Teku's constructors, and reads them with its getters. The other side is plain
 * form: the parts in order, with a 64-bit count before each list and no offsets.
 */
@SuppressWarnings({"rawtypes", "unchecked"}) // A schema's type of value is known only at run time.
final class Values {
  private Values() {}

  static SszData build(SszSchema<?> schema, byte[] plain) {
    return build(schema, ByteBuffer.wrap(plain).order(ByteOrder.LITTLE_ENDIAN));
  }

  private static SszData build(SszSchema<?> schema, ByteBuffer plain) {
    return switch (schema) {
      case SszPrimitiveSchema primitive -> primitive.boxed(basic(primitive, plain));
      case SszCollectionSchema collection -> collection(collection, plain);
      case SszContainerSchema<?> container ->
          container.createFromFieldValues(
              container.getFieldSchemas().stream().map(field -> build(field, plain)).toList());
      case SszUnionSchema<?> union -> {
        int selector = plain.get();
        yield union.createFromValue(selector, build(union.getChildSchema(selector), plain));
      }
      default -> throw new LinkageError("sszdiff does not know " + schema.getClass());
    };
  }

  private static Object basic(SszPrimitiveSchema<?, ?> schema, ByteBuffer plain) {
    return switch (schema.getDefault().get()) {
      case null -> null;
      case Boolean ignored -> plain.get() == 1;
      case Byte ignored -> plain.get();
      case UInt64 ignored -> UInt64.fromLongBits(plain.getLong());
      case UInt256 ignored -> UInt256.fromBytes(take(plain, Bytes32.SIZE).reverse());
      case Bytes4 ignored -> new Bytes4(take(plain, Bytes4.SIZE));
      case Bytes32 ignored -> Bytes32.wrap(take(plain, Bytes32.SIZE));
      default -> throw new LinkageError("sszdiff does not know " + schema);
    };
  }

  private static SszData collection(SszCollectionSchema schema, ByteBuffer plain) {
    int count =
        schema instanceof SszVectorSchema vector ? vector.getLength() : (int) plain.getLong();
    return switch (schema) {
      case SszBitvectorSchema<?> bits -> bits.ofBits(setBits(plain, count));
      case SszBitlistSchema<?> bits -> bits.ofBits(count, setBits(plain, count));
      case SszByteVectorSchema<?> bytes -> bytes.fromBytes(take(plain, count));
      case SszByteListSchema<?> bytes -> bytes.fromBytes(take(plain, count));
      default -> {
        List<SszData> elements = new ArrayList<>(count);
        for (int index = 0; index < count; index++) {
          elements.add(build(schema.getElementSchema(), plain));
        }
        yield schema.createFromElements(elements);
      }
    };
  }

  private static int[] setBits(ByteBuffer plain, int count) {
    return BitSet.valueOf(take(plain, (count + 7) / 8).toArrayUnsafe()).stream().toArray();
  }

  private static Bytes take(ByteBuffer plain, int size) {
    byte[] bytes = new byte[size];
    plain.get(bytes);
    return Bytes.wrap(bytes);
  }

  static byte[] read(SszData value) {
    ByteArrayOutputStream plain = new ByteArrayOutputStream();
    read(value, plain);
    return plain.toByteArray();
  }

  private static void read(SszData value, ByteArrayOutputStream plain) {
    if (value instanceof SszList<?> list) {
      plain.writeBytes(uint64(list.size()));
    }
    switch (value) {
      case SszPrimitive<?> primitive -> plain.writeBytes(bytesOf(primitive.get()));
      case SszByteVector bytes -> plain.writeBytes(bytes.getBytes().toArrayUnsafe());
      case SszByteList bytes -> plain.writeBytes(bytes.getBytes().toArrayUnsafe());
      case SszBitSet bits -> {
        byte[] packed = new byte[(((SszComposite<?>) value).size() + 7) / 8];
        bits.streamAllSetBits().forEach(bit -> packed[bit / 8] |= (byte) (1 << bit % 8));
        plain.writeBytes(packed);
      }
      case SszComposite<?> composite -> {
        for (int index = 0; index < composite.size(); index++) {
          read(composite.get(index), plain);
        }
      }
      case SszUnion union -> {
        plain.write(union.getSelector());
        read(union.getValue(), plain);
      }
      default -> throw new LinkageError("sszdiff does not know " + value.getClass());
    }
  }

  private static byte[] bytesOf(Object basic) {
    return switch (basic) {
      case null -> new byte[0];
      case Boolean bit -> new byte[] {(byte) (bit ? 1 : 0)};
      case Byte number -> new byte[] {number};
      case UInt64 number -> uint64(number.longValue());
      case UInt256 number -> number.toBytes().reverse().toArray();
      case Bytes4 bytes -> bytes.getWrappedBytes().toArray();
      case Bytes bytes -> bytes.toArray();
      default -> throw new LinkageError("sszdiff does not know " + basic.getClass());
    };
  }

  static byte[] uint64(long number) {
    return ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN).putLong(number).array();
  }
}
