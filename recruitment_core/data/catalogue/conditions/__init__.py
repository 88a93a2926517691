"""Lake conditions: public series of ice, level, warmth and climate, made into predictors.

offer     what there is for each lake
copies    a series' values, from its pinned copy or a refreshed one
refresh   getting and checking the provider's own file
series    a value for each year, from months, a statistic and a lag
adding    putting that into a data set, bringing it up to date, and taking it out
"""
