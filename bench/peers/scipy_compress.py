"""Saves an .npz again as `save_npz` does by default, which is compressed. Run as: scipy_compress.py IN OUT"""

import sys

from scipy.sparse import load_npz, save_npz

if __name__ == "__main__":
    save_npz(sys.argv[2], load_npz(sys.argv[1]))
