package sszdiff.teku;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import tech.pegasys.teku.infrastructure.ssz.schema.SszCollectionSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszContainerSchema;
import tech.pegasys.teku.infrastructure.ssz.schema.SszSchema;
import tech.pegasys.teku.spec.Spec;
import tech.pegasys.teku.spec.SpecMilestone;
import tech.pegasys.teku.spec.schemas.ApiSchemas;

/**
 * Teku's own types in one fork. A type is named by its getter or by its class, since the name
 * within a container's schema can mislead.
 */
final class Fork {
  private static final Pattern FORK_SUFFIX =
      Pattern.compile(
          "(?i)("
              + String.join("|", Arrays.stream(SpecMilestone.values()).map(Enum::name).toList())
              + ")$");
  private static final Map<String, List<String>> CLASSES = classesByName();

  final Sourced<Spec> spec;

  /** By name, in any case. The first way in which a name is found counts. */
  private final Map<String, Sourced<SszSchema<?>>> types =
      new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  Fork(String preset, SpecMilestone fork) throws ReflectiveOperationException {
    spec =
        new Sourced<>(
            Specs.of(preset, fork), "Specs.of(\"%s\", SpecMilestone.%s)".formatted(preset, fork));
    addGetters(spec.value().getGenesisSchemaDefinitions());
    List.copyOf(types.values()).forEach(this::addParts);
    for (var field : ApiSchemas.class.getFields()) {
      if (field.get(null) instanceof SszSchema<?> schema) {
        add(nameOfClass(schema), schema, ApiSchemas.class.getName() + "." + field.getName());
      }
    }
  }

  /** The type of that name, or null. */
  Sourced<SszSchema<?>> type(String name) {
    // Loading a class takes time, so only those of this name are looked at.
    CLASSES.getOrDefault(name, List.of()).forEach(binaryName -> addDeclared(name, binaryName));
    return types.get(name);
  }

  Map<String, Sourced<SszSchema<?>>> allTypes() {
    CLASSES.keySet().forEach(this::type);
    return types;
  }

  /** A class that is named for a fork is left out, since that fork's getter leads to it. */
  private static Map<String, List<String>> classesByName() {
    Map<String, List<String>> classes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String binaryName : Classes.under("tech.pegasys.teku.spec.datastructures")) {
      String name = binaryName.replaceFirst(".*[.$]", "").replaceFirst("Schema$", "");
      if (!FORK_SUFFIX.matcher(name).find()) {
        classes.computeIfAbsent(specName(name), it -> new ArrayList<>()).add(binaryName);
      }
    }
    return classes;
  }

  private void add(String name, SszSchema<?> schema, String source) {
    types.putIfAbsent(specName(name), new Sourced<>(schema, source));
  }

  /** Teku adds a fork to some names, and `Message` to those of requests and responses. */
  private static String specName(String name) {
    return FORK_SUFFIX
        .matcher(name)
        .replaceFirst("")
        .replaceFirst("(Request|Status|Metadata)Message$", "$1");
  }

  private static String nameOfClass(SszSchema<?> schema) {
    return schema.getClass().getSimpleName().replaceAll("Schema|Impl$", "");
  }

  private void addGetters(Object definitions) throws IllegalAccessException {
    Method[] methods = definitions.getClass().getMethods();
    Arrays.sort(methods, Comparator.comparing(Method::getName));
    for (Method method : methods) {
      if (method.getName().matches("get\\w+Schema") && method.getParameterCount() == 0) {
        String source =
            "((%s) spec.getGenesisSchemaDefinitions()).%s()"
                .formatted(definitions.getClass().getName(), method.getName());
        try {
          if (method.invoke(definitions) instanceof SszSchema<?> schema) {
            add(method.getName().replaceAll("^get|Schema$", ""), schema, source);
          }
        } catch (InvocationTargetException retired) {
          // A fork inherits the getters of the types that it has retired, and those throw.
          continue;
        }
      }
    }
  }

  private void addParts(Sourced<SszSchema<?>> whole) {
    List<? extends SszSchema<?>> parts =
        switch (whole.value()) {
          case SszContainerSchema<?> container -> container.getFieldSchemas();
          case SszCollectionSchema<?, ?> collection -> List.of(collection.getElementSchema());
          default -> List.of();
        };
    for (int index = 0; index < parts.size(); index++) {
      SszSchema<?> part = parts.get(index);
      String source =
          "((SszCompositeSchema<?>) %s).getChildSchema(%d)".formatted(whole.source(), index);
      if (part instanceof SszContainerSchema) {
        add(nameOfClass(part), part, source);
      }
      addParts(new Sourced<>(part, source));
    }
  }

  /**
   * A type that no getter leads to is a static field, or has a schema that takes the fork's
   * settings.
   */
  private void addDeclared(String name, String binaryName) {
    try {
      if (!types.containsKey(name)) {
        addDeclared(name, Class.forName(binaryName, false, Fork.class.getClassLoader()));
      }
    } catch (ReflectiveOperationException error) {
      throw new LinkageError("cannot read " + binaryName, error);
    }
  }

  private void addDeclared(String name, Class<?> declared) throws ReflectiveOperationException {
    if (!Modifier.isPublic(declared.getModifiers())) {
      return;
    }
    for (var field : declared.getFields()) {
      if (field.getName().equals("SSZ_SCHEMA")
          && field.getDeclaringClass() == declared
          && field.get(null) instanceof SszSchema<?> schema) {
        add(name, schema, declared.getCanonicalName() + ".SSZ_SCHEMA");
      }
    }
    if (SszSchema.class.isAssignableFrom(declared)
        && !Modifier.isAbstract(declared.getModifiers())) {
      for (Constructor<?> constructor : declared.getConstructors()) {
        addConstructed(name, constructor);
      }
    }
  }

  private void addConstructed(String name, Constructor<?> constructor)
      throws ReflectiveOperationException {
    var definitions = spec.value().getGenesisSchemaDefinitions();
    List<Sourced<?>> settings =
        List.of(
            new Sourced<>(spec.value().getGenesisSpecConfig(), "spec.getGenesisSpecConfig()"),
            new Sourced<>(definitions, "spec.getGenesisSchemaDefinitions()"),
            new Sourced<>(
                definitions.getSchemaRegistry(),
                "spec.getGenesisSchemaDefinitions().getSchemaRegistry()"));
    Class<?>[] parameters = constructor.getParameterTypes();
    Object[] values = new Object[parameters.length];
    String[] sources = new String[parameters.length];
    for (int index = 0; index < parameters.length; index++) {
      Class<?> parameter = parameters[index];
      var setting = settings.stream().filter(it -> parameter.isInstance(it.value())).findFirst();
      if (setting.isEmpty()) {
        return;
      }
      values[index] = setting.get().value();
      sources[index] = "(%s) %s".formatted(parameter.getCanonicalName(), setting.get().source());
    }
    String source =
        "new %s(%s)"
            .formatted(
                constructor.getDeclaringClass().getCanonicalName(), String.join(", ", sources));
    try {
      add(name, (SszSchema<?>) constructor.newInstance(values), source);
    } catch (InvocationTargetException ofAnotherFork) {
      // The schema needs a part that this fork lacks.
      return;
    }
  }
}
