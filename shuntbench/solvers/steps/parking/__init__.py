"""Park: a track for each block, by set partitioning with column generation."""
