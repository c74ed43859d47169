"""Speed, memory and robustness, each as a ratio of two things measured in one run."""
