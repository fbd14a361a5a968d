"""A whole bot. Run it with: parlor bot --game tic_tac_toe --against house:random --exec 'python3 my_bot.py'"""
import json
import random
import sys

for line in sys.stdin:
    turn = json.loads(line)
    # turn["state"] is the board, and turn["seat"] is you. Do better than this:
    action = random.choice(turn["legalActions"])
    print(json.dumps(action), flush=True)
