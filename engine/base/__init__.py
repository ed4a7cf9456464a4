"""What every stage needs. It knows nothing of trees."""
