package sszdiff.teku;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tech.pegasys.teku.infrastructure.ssz.schema.AbstractSszProgressiveListSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszCollectionSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszPrimitiveSchemas;
import tech.pegasys.teku.infrastructure.ssz.schema.SszProgressiveBitlistSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszVectorSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.impl.AbstractSszContainerSchema;

/** One of Teku's schemas as a TYPE tree, which sszdiff holds against the spec's. */
final class Definition {
  private Definition() {}

  static Map<String, Object> of(SszSchema<?> schema) {
    Map<String, Object> tree = new HashMap<>();
    tree.put("size", schema.isFixedSize() ? schema.getSszFixedPartSize() : null);
    if (schema instanceof AbstractSszContainerSchema<?> container) {
      List<Object> fields = new ArrayList<>();
      for (int index = 0; index < container.getFieldsCount(); index++) {
        fields.add(
            Map.of(
                "name",
                container.getFieldNames().get(index),
                "type",
                of(container.getChildSchema(index))));
      }
      tree.putAll(
          Map.of(
              "kind", "container", "fields", fields, "progressive", container.isProgressiveMode()));
      if (container.isProgressiveMode()) {
        tree.put("active_fields", container.getActiveFields());
      }
    } else if (schema instanceof SszCollectionSchema<?, ?> collection) {
      describe(collection, tree);
    }
    // A basic value is known by its size alone, since Teku takes 4 or 32 bytes for one.
    return tree;
  }

  private static void describe(SszCollectionSchema<?, ?> schema, Map<String, Object> tree) {
    boolean hasBits = schema.getElementSchema() == SszPrimitiveSchemas.BIT_SCHEMA;
    boolean isVector = schema instanceof SszVectorSchema;
    boolean isProgressive =
        schema instanceof AbstractSszProgressiveListSchema
            || schema instanceof SszProgressiveBitlistSchema;
    tree.put("kind", (hasBits ? "bit" : "") + (isVector ? "vector" : "list"));
    tree.put("progressive", isProgressive);
    if (!isProgressive) {
      tree.put(isVector ? "length" : "limit", schema.getMaxLength());
    }
    if (!hasBits) {
      tree.put("element", of(schema.getElementSchema()));
    }
  }
}
