"""Instances and plans of Potassco's asprilo, in its domains M and Md, where robots only move."""
