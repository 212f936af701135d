"""Makes flowgraphs/data/satellite.wav: three AX.25 beacons as 1200 Bd BPSK on a drifting audio carrier, in noise.

It shares no code with rxsdr's receiver. Run it from the project's folder, with NumPy and SciPy.
"""
import binascii

import numpy as np
from scipy.io import wavfile

RATE, BAUD, ROLLOFF, ES_N0_DB = 8000, 1200, 0.35, 13
random = np.random.default_rng(1)


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")


def frame_bits(text):
    header = bytes(2 * letter for letter in b"CQ    0N0CALL") + b"\x61\x03\xf0"
    bits = bits_of(header + text)
    crc = binascii.crc_hqx(np.packbits(bits).tobytes(), 0xFFFF) ^ 0xFFFF
    stuffed = ("".join(map(str, bits)) + f"{crc:016b}").replace("11111", "111110")
    return [int(bit) for bit in 12 * "01111110" + stuffed + 4 * "01111110"]


def symbols_of(bits):
    scrambled = [0] * 17
    for bit in bits:
        scrambled.append(bit ^ scrambled[-12] ^ scrambled[-17])
    return np.cumprod(2 * np.array(scrambled[17:]) - 1)


def pulse(time):
    x = 4 * ROLLOFF * time
    return (np.sin(np.pi * time * (1 - ROLLOFF)) + x * np.cos(np.pi * time * (1 + ROLLOFF))) / (np.pi * time * (1 - x**2))


seconds = np.arange(3 * RATE) / RATE
baseband = np.zeros(len(seconds))
for number, start in enumerate([0.2001, 1.1003, 2.0507], 1):
    for index, symbol in enumerate(symbols_of(frame_bits(b"Beacon %d from a simulated satellite" % number))):
        baseband += symbol * pulse((seconds - start) * BAUD * (1 + 200e-6) - index)
carrier = np.sqrt(2) * np.cos(2 * np.pi * (1660 * seconds - 25 * seconds**2))
noise = random.normal(0, np.sqrt(RATE / BAUD / 2 / 10 ** (ES_N0_DB / 10)), len(seconds))
wavfile.write("flowgraphs/data/satellite.wav", RATE, np.round(128 + 30 * (baseband * carrier + noise)).astype(np.uint8))
