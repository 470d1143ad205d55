package sszdiff.teku;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import sszdiff.protocol.Codec.Lacked;
import tech.pegasys.teku.infrastructure.ssz.SszContainer;
import tech.pegasys.teku.infrastructure.ssz.impl.SszContainerImpl;
import tech.pegasys.teku.infrastructure.ssz.schema.SszContainerSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszListSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszPrimitiveSchemas;
import tech.pegasys.teku.infrastructure.ssz.schema.SszProgressiveBitlistSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszProgressiveByteListSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszUnionSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszVectorSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszBitlistSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.collections.SszBitvectorSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.impl.AbstractSszContainerSchema.NamedSchema;

/** Declares any type with Teku's SSZ library, as Teku declares its own. */
final class Library {
  private Library() {}

  private static Sourced<SszSchema<?>> of(SszSchema<?> schema, String format, Object... parts) {
    return new Sourced<>(schema, format.formatted(parts));
  }

  /** The schema for a TYPE tree. */
  static Sourced<SszSchema<?>> declare(JsonNode type) {
    long length = type.path("length").asLong();
    return switch (type.get("kind").asText()) {
      case "boolean" ->
          of(SszPrimitiveSchemas.BOOLEAN_SCHEMA, "SszPrimitiveSchemas.BOOLEAN_SCHEMA");
      case "byte" -> of(SszPrimitiveSchemas.BYTE_SCHEMA, "SszPrimitiveSchemas.BYTE_SCHEMA");
      case "uint" -> integer(type.get("bits").asInt());
      case "bitvector" ->
          of(SszBitvectorSchema.create(length), "SszBitvectorSchema.create(%dL)", length);
      case "bitlist" ->
          type.get("limit").isNull()
              ? of(new SszProgressiveBitlistSchema(), "new SszProgressiveBitlistSchema()")
              : of(
                  SszBitlistSchema.create(limit(type)),
                  "SszBitlistSchema.create(%dL)",
                  limit(type));
      case "vector" -> vector(declare(type.get("element")), length);
      case "list" -> list(declare(type.get("element")), type);
      case "container" -> container(type);
      default -> union(type);
    };
  }

  private static Sourced<SszSchema<?>> integer(int bits) {
    return switch (bits) {
      case 8 -> of(SszPrimitiveSchemas.UINT8_SCHEMA, "SszPrimitiveSchemas.UINT8_SCHEMA");
      case 64 -> of(SszPrimitiveSchemas.UINT64_SCHEMA, "SszPrimitiveSchemas.UINT64_SCHEMA");
      case 256 -> of(SszPrimitiveSchemas.UINT256_SCHEMA, "SszPrimitiveSchemas.UINT256_SCHEMA");
      default -> throw new Lacked("Teku has integers of 8, 64 and 256 bits only");
    };
  }

  private static long limit(JsonNode type) {
    long limit = Long.parseUnsignedLong(type.get("limit").asText());
    if (Long.compareUnsigned(limit, SszListSchema.MAX_LIST_MAX_LENGTH) > 0) {
      throw new Lacked("the limit is above Teku's greatest");
    }
    return limit;
  }

  private static Sourced<SszSchema<?>> vector(Sourced<SszSchema<?>> element, long length) {
    if (element.value() == SszPrimitiveSchemas.BYTE_SCHEMA && length == 32) {
      return of(SszPrimitiveSchemas.BYTES32_SCHEMA, "SszPrimitiveSchemas.BYTES32_SCHEMA");
    }
    return of(
        SszVectorSchema.create(element.value(), length),
        "SszVectorSchema.create(%s, %dL)",
        element.source(),
        length);
  }

  private static Sourced<SszSchema<?>> list(Sourced<SszSchema<?>> element, JsonNode type) {
    if (!type.get("limit").isNull()) {
      long limit = limit(type);
      return of(
          SszListSchema.create(element.value(), limit),
          "SszListSchema.create(%s, %dL)",
          element.source(),
          limit);
    }
    if (element.value() == SszPrimitiveSchemas.BYTE_SCHEMA) {
      return of(new SszProgressiveByteListSchema<>(), "new SszProgressiveByteListSchema<>()");
    }
    return of(
        SszListSchema.createProgressive(element.value()),
        "SszListSchema.createProgressive(%s)",
        element.source());
  }

  private static Sourced<SszSchema<?>> container(JsonNode type) {
    List<NamedSchema<?>> fields = new ArrayList<>();
    List<String> sources = new ArrayList<>();
    for (JsonNode field : type.get("fields")) {
      var part = declare(field.get("type"));
      fields.add(NamedSchema.of(field.get("name").asText(), part.value()));
      // A JSON string is a Java string too, so the name stays text.
      sources.add("NamedSchema.of(%s, %s)".formatted(field.get("name"), part.source()));
    }
    String listed = "List.<NamedSchema<?>>of(" + String.join(",\n        ", sources) + ")";
    JsonNode activeFields = type.get("active_fields");
    if (activeFields.isNull()) {
      return of(
          SszContainerSchema.<SszContainer>create("Fields", fields, SszContainerImpl::new),
          "SszContainerSchema.<SszContainer>create(\"Fields\", %s, SszContainerImpl::new)",
          listed);
    }
    boolean[] active = new boolean[activeFields.size()];
    for (int position = 0; position < active.length; position++) {
      active[position] = activeFields.get(position).asBoolean();
    }
    return of(
        SszContainerSchema.createProgressive("Fields", active, fields),
        "SszContainerSchema.createProgressive(\"Fields\", new boolean[] %s, %s)",
        Arrays.toString(active).replace('[', '{').replace(']', '}'),
        listed);
  }

  private static Sourced<SszSchema<?>> union(JsonNode type) {
    if (type.get("compatible").asBoolean()) {
      throw new Lacked("Teku has no compatible unions");
    }
    List<Sourced<SszSchema<?>>> options = new ArrayList<>();
    for (JsonNode option : type.get("options")) {
      options.add(
          option.get("type").isNull()
              ? of(SszPrimitiveSchemas.NONE_SCHEMA, "SszPrimitiveSchemas.NONE_SCHEMA")
              : declare(option.get("type")));
    }
    return of(
        SszUnionSchema.create(options.stream().<SszSchema<?>>map(Sourced::value).toList()),
        "SszUnionSchema.create(%s)",
        options.stream().map(Sourced::source).collect(Collectors.joining(", ")));
  }
}
