function p = cauchy(g, B, radius)
  tau = 1;
  if g' * B * g > 0
    tau = min(norm(g)^3 / (radius * g' * B * g), 1);
  end
  p = -tau * radius * g / norm(g);
end
