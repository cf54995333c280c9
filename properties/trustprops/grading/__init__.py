"""The autograder: a thin layer over `checking` that takes in submissions and gives out marks."""
