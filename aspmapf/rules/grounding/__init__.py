"""Grounds a user's rules into a program that grows shot by shot."""
