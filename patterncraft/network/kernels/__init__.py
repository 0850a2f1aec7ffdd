"""The compiled inner loop. The tests hold it to the float64 reference."""
