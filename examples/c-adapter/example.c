/* A complete child for a client that has one type. The first part stands for the client's own code. */

#include "sszdiff.h"

enum { CHECKPOINT_SIZE = 40 };

struct checkpoint {
    uint64_t epoch;
    uint8_t root[32];
};

static uint64_t read_uint64(const uint8_t *bytes) {
    uint64_t number = 0;
    for (int at = 7; at >= 0; at--) number = number << 8 | bytes[at];
    return number;
}

static int decode_checkpoint(const uint8_t *bytes, size_t size, struct checkpoint *value) {
    if (size != CHECKPOINT_SIZE) return -1;
    value->epoch = read_uint64(bytes);
    memcpy(value->root, bytes + 8, sizeof value->root);
    return 0;
}

static void encode_checkpoint(const struct checkpoint *value, uint8_t *bytes) {
    for (int at = 0; at < 8; at++) bytes[at] = (uint8_t)(value->epoch >> 8 * at);
    memcpy(bytes + 8, value->root, sizeof value->root);
}

/* The adapter. With more types, a handle would point to one type's functions. */

static void *bind(const char *name, const char *request, struct sszdiff_reply *reply) {
    (void)request;
    const char *after_fork = strchr(name, '.');
    if (after_fork == NULL || strcmp(after_fork, ".Checkpoint") != 0) {
        sszdiff_write_text(reply, "{\"operations\": [], \"reason\": \"the client has no such type\"}");
        return NULL;
    }
    sszdiff_write_text(reply, "{\"operations\": [\"unmarshal\", \"marshal\"], \"symbol\": \"checkpoint\"}");
    return NULL;
}

static enum sszdiff_status answer(void *type, int operation, const struct sszdiff_case *input,
                                  struct sszdiff_reply *reply) {
    (void)type;
    struct checkpoint value;
    if (operation == SSZDIFF_MARSHAL) {
        /* The plain form has the fields in the spec's order. Setting them by name shows a swap. */
        value.epoch = read_uint64(input->plain.data);
        memcpy(value.root, input->plain.data + 8, sizeof value.root);
    } else if (decode_checkpoint(input->bytes.data, input->bytes.size, &value) != 0) {
        sszdiff_write_text(reply, "wrong size");
        return SSZDIFF_REFUSED;
    }
    uint8_t encoding[CHECKPOINT_SIZE];
    encode_checkpoint(&value, encoding);
    sszdiff_write(reply, encoding, sizeof encoding);
    return SSZDIFF_DONE;
}

int main(void) {
    const struct sszdiff_codec codec = {
        "{\"protocol\": 1, \"name\": \"c-example\", \"version\": \"1.0\", \"own_definitions\": true}", bind, answer};
    return sszdiff_serve(&codec);
}
