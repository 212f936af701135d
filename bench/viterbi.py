"""GNU Radio's cc_decoder, on VOLK: viterbi.py BITS EBN0_DB SECONDS"""
import json
import sys
import time

import numpy as np
from gnuradio import blocks, fec, gr

count, ebn0_db, seconds = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
rng = np.random.default_rng(1)
sent = rng.integers(0, 2, (200, count))
generators = [[int(c) for c in f"{g:07b}"] for g in (0o133, 0o171)]
coded = np.array([np.stack([np.convolve(block, g) % 2 for g in generators], 1).ravel() for block in sent])
deviation = np.sqrt(coded.shape[1] / count / 2 / 10 ** (ebn0_db / 10))
soft = np.clip(128 + 48 * (2.0 * coded - 1 + deviation * rng.normal(size=coded.shape)), 0, 255).astype(np.uint8)


def run(rounds, sink):
    top = gr.top_block()
    source = blocks.vector_source_b(soft.ravel().tolist(), True)
    head = blocks.head(1, rounds * soft.size)
    decoder = fec.decoder(fec.cc_decoder.make(count, 7, 2, [109, 79], 0, -1, fec.CC_TERMINATED, False), 1, 1)
    for block in (source, head, decoder):
        block.set_min_output_buffer(2**18)
    top.connect(source, head, decoder, sink)
    start = time.perf_counter()
    top.run()
    return time.perf_counter() - start


kept = blocks.vector_sink_b()
once = run(1, kept)
decoded = np.array(kept.data())
rounds = max(1, int(seconds / once))
rate = rounds * sent.size / run(rounds, blocks.null_sink(1))
print(json.dumps({"symbolsPerSecond": rate, "ber": float(np.mean(decoded != sent.ravel()[: len(decoded)]))}))
