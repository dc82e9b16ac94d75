// Reads cliques as lines "a,b,c BEGIN,END" and prints their number and a checksum. The checksum ignores the order of
// the lines and of the nodes in a line, but not a repeated line. Lines that start with '#' are passed over.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31);
}

int main() {
  char* line = nullptr;
  size_t capacity = 0;
  unsigned long long count = 0, total = 0;
  while (getline(&line, &capacity, stdin) > 0) {
    if (line[0] == '#') continue;
    uint64_t nodes = 0, field = 1;
    bool inInterval = false;
    for (const char* at = line; *at; at++) {
      if (!inInterval && (*at == ',' || *at == ' ')) {
        nodes += scramble(field), field = 1, inInterval = *at == ' ';
      } else {
        field = field * 1000003 + (unsigned char)*at;
      }
    }
    count++, total += scramble(scramble(nodes) + field);
  }
  free(line);
  printf("%llu %016llx\n", count, total);
}
