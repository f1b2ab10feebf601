"""What every figure is made of: paper, views, outlines, symbols, labels and painted fields."""
