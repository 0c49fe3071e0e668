"""The grammars of Chung, Post and Gildea (2010), "Factors Affecting the Accuracy of Korean Parsing"."""
