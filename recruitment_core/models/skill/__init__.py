"""Would the models have predicted years that they had not seen? Everything learned is learned again in each fold."""
