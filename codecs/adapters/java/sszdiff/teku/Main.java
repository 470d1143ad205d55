package sszdiff.teku;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import sszdiff.protocol.Child;
import sszdiff.protocol.Codec;
import tech.pegasys.teku.infrastructure.ssz.schema.SszContainerSchema;
import tech.pegasys.teku.spec.SpecMilestone;

/** Teku as a codec: its own types, or its library on any type. */
public final class Main implements Codec {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final JsonNode manifest;
  private final boolean isLibrary;
  private final String preset;
  private final Map<SpecMilestone, Fork> forks = new EnumMap<>(SpecMilestone.class);

  private Main(String preset) throws IOException {
    this.manifest = JSON.readTree(TekuType.resource("client.json"));
    this.isLibrary = manifest.path("calls").asText().equals("library");
    this.preset = preset;
  }

  /** The arguments are a preset and, for `sszdiff init`, a file to list Teku's types in. */
  public static void main(String[] arguments) throws IOException {
    Main teku = new Main(arguments[0]);
    boolean lists = arguments.length > 1;
    // sszdiff has joined standard output to standard error, where Teku's log can do no harm.
    String file = lists ? arguments[1] : "/dev/fd/" + System.getenv("SSZDIFF_REPLY_DESCRIPTOR");
    try (OutputStream output = new BufferedOutputStream(new FileOutputStream(file))) {
      if (lists) {
        JSON.writeValue(output, teku.fieldsOfEachType());
      } else {
        new Child(teku).serve(System.in, output);
      }
    }
  }

  private Fork fork(SpecMilestone milestone) {
    return forks.computeIfAbsent(
        milestone,
        it -> {
          try {
            return new Fork(preset, it);
          } catch (ReflectiveOperationException error) {
            throw new LinkageError("cannot list Teku's types", error);
          }
        });
  }

  private Map<String, List<String>> fieldsOfEachType() {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    for (SpecMilestone milestone : SpecMilestone.values()) {
      fork(milestone)
          .allTypes()
          .forEach(
              (name, schema) ->
                  fields.put(
                      milestone.name().toLowerCase(Locale.ROOT) + "." + name,
                      schema.value() instanceof SszContainerSchema<?> container
                          ? container.getFieldNames()
                          : List.of()));
    }
    return fields;
  }

  @Override
  public Map<String, Object> hello() {
    return Map.of(
        "name",
        manifest.get("name"),
        "version",
        manifest.get("version"),
        "cost",
        16,
        "own_definitions",
        !isLibrary);
  }

  @Override
  public Subject bind(JsonNode request) {
    String script = manifest.get("script").asText();
    if (isLibrary) {
      var schema = Library.declare(request.get("type"));
      // Teku's JSON for a union is its own.
      boolean hasSpecJson = !request.get("type").findValuesAsText("kind").contains("union");
      return new TekuType(
          new Calls(schema.value(), hasSpecJson), Map.of(), "null", schema.source(), script);
    }
    for (JsonNode symbol : manifest.get("symbols").path(request.get("name").asText())) {
      String[] path = symbol.asText().split("\\.", 2);
      var milestone =
          Arrays.stream(SpecMilestone.values())
              .filter(it -> it.name().equalsIgnoreCase(path[0]))
              .findFirst();
      var schema = milestone.map(it -> fork(it).type(path[path.length - 1])).orElse(null);
      if (schema != null) {
        if (!request.get("presets").toString().contains('"' + preset + '"')) {
          throw new Lacked("the client is set to another preset");
        }
        var spec = fork(milestone.get()).spec;
        Calls calls = new Calls(schema.value(), true);
        calls.decodeThrough(spec.value(), path[1]);
        Map<String, Object> notes =
            Map.of("symbol", symbol, "definition", Definition.of(schema.value()));
        return new TekuType(calls, notes, spec.source(), schema.source(), script);
      }
    }
    throw new Lacked("the client has no definition of this type");
  }
}
