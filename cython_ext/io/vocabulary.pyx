"""Number the distinct words of a text, with no Python object for each occurrence.

The table uses open addressing with linear probing. A slot holds 32 bits of a word's hash above the
word's number plus 1, and 0 if it is free.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from common cimport prefetch

# Words are looked up this many at a time, so that their cache misses overlap.
cdef enum:
    BLOCK = 64


cdef inline uint64_t mixed(uint64_t state) noexcept nogil:
    """The finalizer of SplitMix64 (Steele, Lea and Flood, 2014)."""
    state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9ULL
    state = (state ^ (state >> 27)) * 0x94D049BB133111EBULL
    return state ^ (state >> 31)


cdef inline uint32_t hash_of(const uint8_t* word, Py_ssize_t size, uint64_t seed) noexcept nogil:
    cdef uint64_t state = seed, piece
    cdef Py_ssize_t k
    while size >= 8:
        memcpy(&piece, word, 8)
        state = mixed(state ^ piece)
        word += 8
        size -= 8
    piece = 0
    for k in range(size):
        piece = piece << 8 | word[k]
    return <uint32_t>mixed(state ^ piece)


def number_words(
    const uint8_t[::1] text,
    const int32_t[:, ::1] spans,
    uint64_t seed,
    uint64_t[::1] slots,
    uint8_t[::1] store,
    int64_t[::1] starts,
    Py_ssize_t count,
    int32_t[::1] numbers,
):
    """Give each word text[spans[f, 0]:spans[f, 1]] its number, and return the new count of words.

    Words are numbered in order of first appearance. Word k is kept in store from starts[k], with
    a zero byte after it. The number of slots is a power of 2. The caller leaves room in slots,
    store and starts for the case that every word is new.
    """
    cdef uint32_t hashes[BLOCK]
    cdef uint64_t mask = slots.shape[0] - 1, place, slot
    cdef Py_ssize_t first = 0, block, k, size, number
    cdef const uint8_t* word
    with nogil:
        while first < spans.shape[0]:
            block = min(BLOCK, spans.shape[0] - first)
            for k in range(block):
                size = spans[first + k, 1] - spans[first + k, 0]
                hashes[k] = hash_of(&text[0] + spans[first + k, 0], size, seed)
                prefetch(&slots[hashes[k] & mask])
            for k in range(block):
                prefetch(&starts[<uint32_t>slots[hashes[k] & mask]])
            for k in range(block):
                number = <uint32_t>slots[hashes[k] & mask]
                prefetch(&store[starts[number - (number > 0)]])
            for k in range(block):
                word = &text[0] + spans[first + k, 0]
                size = spans[first + k, 1] - spans[first + k, 0]
                place = hashes[k] & mask
                while True:
                    slot = slots[place]
                    number = <Py_ssize_t><uint32_t>slot - 1
                    if slot == 0:
                        number = count
                        count += 1
                        slots[place] = <uint64_t>hashes[k] << 32 | <uint64_t>count
                        memcpy(&store[starts[number]], word, size)
                        store[starts[number] + size] = 0
                        starts[count] = starts[number] + size + 1
                        break
                    if (
                        slot >> 32 == hashes[k]
                        and starts[number + 1] - starts[number] == size + 1
                        and memcmp(&store[starts[number]], word, size) == 0
                    ):
                        break
                    place = (place + 1) & mask
                numbers[first + k] = number
            first += block
    return count


def move_slots(const uint64_t[::1] old, uint64_t[::1] new):
    """Enter the words of one table in a larger one, which is empty."""
    cdef uint64_t mask = new.shape[0] - 1, place
    cdef Py_ssize_t k
    with nogil:
        for k in range(old.shape[0]):
            if old[k]:
                place = (old[k] >> 32) & mask
                while new[place]:
                    place = (place + 1) & mask
                new[place] = old[k]
