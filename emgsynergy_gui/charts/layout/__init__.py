"""Turns a chart into positioned outlines and text, so that screen and print show the same figure.

Lengths are screen pixels at the usual font size, with y pointing down. Each drawer scales them.
"""
