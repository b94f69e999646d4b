"""Tables and charts, described once. The pages and the Word report only draw them."""
