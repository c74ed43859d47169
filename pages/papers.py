from components import papers

papers.show()
