/* The child's side of sszdiff's protocol, for any language that can call C. It needs POSIX and C99.
 *
 * Fill in a `struct sszdiff_codec`, and return `sszdiff_serve(&codec)` from `main`. Whatever your
 * library prints then goes to standard error. docs/protocol.md defines each operation.
 */
#ifndef SSZDIFF_H
#define SSZDIFF_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The bits of the operations that most libraries have. Any other of the protocol's may be used too. */
enum {
    SSZDIFF_UNMARSHAL = 0,
    SSZDIFF_ROOT = 1,
    SSZDIFF_MARSHAL = 2,
    SSZDIFF_SIZE = 3,
    SSZDIFF_BUILT_ROOT = 4
};

enum sszdiff_status { SSZDIFF_DONE = 0, SSZDIFF_REFUSED = 1, SSZDIFF_UNSUPPORTED = 2, SSZDIFF_PANICKED = 3 };

struct sszdiff_bytes {
    const uint8_t *data;
    size_t size;
};

struct sszdiff_case {
    struct sszdiff_bytes bytes, plain, extra;
};

/* A reply that grows with each `sszdiff_write`. */
struct sszdiff_reply {
    uint8_t *data;
    size_t size, capacity;
};

struct sszdiff_codec {
    /* The JSON of the HELO frame. */
    const char *hello;
    /* Writes the JSON of a TYPE reply, and returns your own handle for the type, or NULL. `request`
     * is the frame's JSON, and `name` the type's name in it. Neither outlives the call. */
    void *(*bind)(const char *name, const char *request, struct sszdiff_reply *reply);
    /* Writes the result of one operation, or the reason for a refusal. */
    enum sszdiff_status (*answer)(void *type, int operation, const struct sszdiff_case *input,
                                  struct sszdiff_reply *reply);
};

static inline void *sszdiff_resized(void *memory, size_t size) {
    void *resized = realloc(memory, size);
    if (resized == NULL) {
        (void)fputs("out of memory\n", stderr);
        abort();
    }
    return resized;
}

static inline void sszdiff_write(struct sszdiff_reply *reply, const void *data, size_t size) {
    if (size == 0) return;
    if (size > reply->capacity - reply->size) {
        reply->capacity = 2 * (reply->size + size);
        reply->data = (uint8_t *)sszdiff_resized(reply->data, reply->capacity);
    }
    memcpy(reply->data + reply->size, data, size);
    reply->size += size;
}

static inline void sszdiff_write_text(struct sszdiff_reply *reply, const char *text) {
    sszdiff_write(reply, text, strlen(text));
}

/* The rest serves `sszdiff_serve` alone. */

static inline uint32_t sszdiff_take_number(const uint8_t **at) {
    uint32_t number = 0;
    for (int shift = 0; shift < 32; shift += 8) number |= (uint32_t)*(*at)++ << shift;
    return number;
}

static inline struct sszdiff_bytes sszdiff_take_bytes(const uint8_t **at) {
    struct sszdiff_bytes bytes;
    bytes.size = sszdiff_take_number(at);
    bytes.data = *at;
    *at += bytes.size;
    return bytes;
}

/* Leaves room for a length, and returns where the bytes that it counts start. */
static inline size_t sszdiff_begin_sized(struct sszdiff_reply *reply, const void *prefix, size_t size) {
    sszdiff_write(reply, prefix, size);
    sszdiff_write(reply, "\0\0\0", 4);
    return reply->size;
}

static inline void sszdiff_end_sized(struct sszdiff_reply *reply, size_t start) {
    for (size_t at = 0; at < 4; at++) reply->data[start - 4 + at] = (uint8_t)((reply->size - start) >> 8 * at);
}

/* The closing quote of the JSON string whose opening quote is at `at`. */
static inline const char *sszdiff_string_end(const char *at) {
    for (at++; *at != '"' && *at != '\0'; at++) at += *at == '\\';
    return at;
}

/* The value of a member of the outermost object in sszdiff's JSON, which has no spaces between tokens. */
static inline const char *sszdiff_member(const char *json, const char *key) {
    size_t size = strlen(key);
    int depth = 0;
    for (const char *at = json; *at != '\0'; at++) {
        depth += (*at == '{' || *at == '[') - (*at == '}' || *at == ']');
        if (*at != '"') continue;
        const char *end = sszdiff_string_end(at);
        if (depth == 1 && end[1] == ':' && (size_t)(end - at) == size + 1 && memcmp(at + 1, key, size) == 0) return end + 2;
        at = end;
    }
    return "\"\"";
}

struct sszdiff_type {
    uint32_t id;
    void *handle;
};

struct sszdiff_types {
    struct sszdiff_type *all;
    size_t count;
};

/* The place of an id's handle. A new id gets one. */
static inline void **sszdiff_handle(struct sszdiff_types *types, uint32_t id) {
    for (size_t at = 0; at < types->count; at++) {
        if (types->all[at].id == id) return &types->all[at].handle;
    }
    types->all = (struct sszdiff_type *)sszdiff_resized(types->all, (types->count + 1) * sizeof *types->all);
    types->all[types->count].id = id;
    types->all[types->count].handle = NULL;
    return &types->all[types->count++].handle;
}

static inline void sszdiff_bind(const struct sszdiff_codec *codec, struct sszdiff_types *types,
                                const char *request, struct sszdiff_reply *reply) {
    const char *quoted = sszdiff_member(request, "name");
    size_t size = (size_t)(sszdiff_string_end(quoted) - quoted) - 1;
    char *name = (char *)memcpy(sszdiff_resized(NULL, size + 1), quoted + 1, size);
    name[size] = '\0';
    uint32_t id = (uint32_t)strtoul(sszdiff_member(request, "id"), NULL, 10);
    void *handle = codec->bind(name, request, reply);
    *sszdiff_handle(types, id) = handle;
    free(name);
}

static inline void sszdiff_answer(const struct sszdiff_codec *codec, struct sszdiff_types *types,
                                  struct sszdiff_bytes cases, struct sszdiff_reply *reply) {
    for (const uint8_t *at = cases.data; at < cases.data + cases.size;) {
        void *type = *sszdiff_handle(types, sszdiff_take_number(&at));
        uint64_t operations = sszdiff_take_number(&at);
        /* The last bit of the first word says that a second one follows. */
        if (operations >> 31) operations = (operations & 0x7fffffff) | (uint64_t)sszdiff_take_number(&at) << 31;
        struct sszdiff_case input;
        input.bytes = sszdiff_take_bytes(&at);
        input.plain = sszdiff_take_bytes(&at);
        input.extra = sszdiff_take_bytes(&at);
        for (int operation = 0; operation < 62; operation++) {
            if ((operations >> operation & 1) == 0) continue;
            size_t status_at = reply->size;
            size_t start = sszdiff_begin_sized(reply, "", 1);
            enum sszdiff_status status = codec->answer(type, operation, &input, reply);
            reply->data[status_at] = (uint8_t)status;
            sszdiff_end_sized(reply, start);
        }
    }
}

/* Answers frames until the input ends. Returns the exit status. */
static inline int sszdiff_serve(const struct sszdiff_codec *codec) {
    int output = dup(STDOUT_FILENO);
    if (output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) return 1;
    struct sszdiff_types types = {NULL, 0};
    struct sszdiff_reply reply = {NULL, 0, 0};
    uint8_t header[8];
    uint8_t *body = NULL;
    size_t start = sszdiff_begin_sized(&reply, "HELO", 4);
    sszdiff_write_text(&reply, codec->hello);
    for (;;) {
        sszdiff_end_sized(&reply, start);
        for (size_t sent = 0; sent < reply.size;) {
            ssize_t written = write(output, reply.data + sent, reply.size - sent);
            if (written < 0) _exit(1);
            sent += (size_t)written;
        }
        if (fread(header, 1, sizeof header, stdin) != sizeof header) break;
        const uint8_t *length = header + 4;
        struct sszdiff_bytes frame;
        frame.size = sszdiff_take_number(&length);
        frame.data = body = (uint8_t *)sszdiff_resized(body, frame.size + 1);
        if (fread(body, 1, frame.size, stdin) != frame.size) break;
        body[frame.size] = '\0';
        reply.size = 0;
        start = sszdiff_begin_sized(&reply, header, 4);
        if (memcmp(header, "TYPE", 4) == 0) {
            sszdiff_bind(codec, &types, (const char *)body, &reply);
        } else if (memcmp(header, "CASE", 4) == 0) {
            sszdiff_answer(codec, &types, frame, &reply);
        } else {
            sszdiff_write_text(&reply, "null");
        }
    }
    free(body);
    free(reply.data);
    free(types.all);
    return 0;
}

#endif
